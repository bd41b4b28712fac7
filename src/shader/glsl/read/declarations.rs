//! The grammar of variables, structs, blocks and functions.

use super::parser::Parser;
use super::syntax::{Declaration, Declarator, Function, Lengths, Qualifiers, Statement, TypeName};
use crate::base::Result;

const QUALIFIERS: [&str; 20] = [
    "const",
    "uniform",
    "attribute",
    "varying",
    "in",
    "out",
    "inout",
    "flat",
    "smooth",
    "noperspective",
    "centroid",
    "sample",
    "invariant",
    "precise",
    "lowp",
    "mediump",
    "highp",
    "buffer",
    "shared",
    "patch",
];
/// What only those stages say that wgpu lacks.
const OF_OTHER_STAGES: [&str; 9] = [
    "points",
    "lines",
    "lines_adjacency",
    "triangles",
    "triangles_adjacency",
    "max_vertices",
    "vertices",
    "quads",
    "isolines",
];

impl Parser {
    fn sees_qualifier(&self) -> bool {
        let is_layout = self.sees("layout") && self.peek(1).is("(");
        is_layout || (QUALIFIERS.contains(&&*self.peek(0).text) && self.peek(1).is_word())
    }

    /// Two words in a row, with perhaps brackets between them, start nothing else.
    pub fn sees_declaration(&self) -> bool {
        let (mut ahead, mut depth) = (1, 0);
        while self.peek(0).is_word() && (depth > 0 || self.peek(ahead).is("[")) && !self.peek(ahead).is("") {
            depth += i32::from(self.peek(ahead).is("[")) - i32::from(self.peek(ahead).is("]"));
            ahead += 1;
        }
        self.sees("struct") || self.sees_qualifier() || (self.peek(0).is_word() && self.peek(ahead).is_word())
    }

    fn qualifiers(&mut self) -> Result<Qualifiers> {
        let mut qualifiers = Qualifiers::default();
        while self.sees_qualifier() || matches!(&*self.peek(0).text, "in" | "out" | "uniform") {
            let word = self.next();
            if !word.is("layout") {
                qualifiers.words.push(word);
                continue;
            }
            self.next();
            let entry =
                |parser: &mut Self| Ok((parser.name()?, parser.takes("=").then(|| parser.assignment()).transpose()?));
            qualifiers.layout.extend(self.list(")", entry)?);
        }
        if let Some(word) = OF_OTHER_STAGES.iter().chain(&["patch"]).find_map(|word| qualifiers.find(word)) {
            return Err(word.error(crate::shader::NO_SUCH_STAGES));
        } else if let Some(word) = qualifiers.find("local_size_x") {
            return Err(word.error("this is a compute shader; Pellucid runs vertex and fragment shaders"));
        }
        Ok(qualifiers)
    }

    fn lengths(&mut self) -> Result<Lengths> {
        std::iter::from_fn(|| self.takes("[").then(|| self.in_brackets())).collect()
    }

    fn type_name(&mut self) -> Result<TypeName> {
        if !self.peek(0).is_word() {
            return Err(self.expected("a type"));
        }
        let mut name = self.next();
        if name.is("struct") && !self.sees("{") {
            name = self.name()?;
        }
        let members = self.takes("{").then(|| self.nested(Self::members)).transpose()?;
        Ok(TypeName { name, members, lengths: self.lengths()? })
    }

    fn members(&mut self) -> Result<Vec<Declaration>> {
        let mut members = Vec::new();
        while !self.takes("}") {
            members.push(self.declaration()?);
            self.expect(";")?;
        }
        Ok(members)
    }

    fn declarator(&mut self) -> Result<Declarator> {
        let (name, lengths) = (self.name()?, self.lengths()?);
        if let [Some(length)] = &lengths[..] {
            self.note_index(&name, length, 1);
        }
        Ok(Declarator { name, lengths, initializer: self.takes("=").then(|| self.initializer()).transpose()? })
    }

    fn declarators(&mut self) -> Result<Vec<Declarator>> {
        let mut declarators = Vec::new();
        declarators.extend((!self.sees(";") && !self.sees(",")).then(|| self.declarator()).transpose()?);
        while self.takes(",") {
            declarators.push(self.declarator()?);
        }
        Ok(declarators)
    }

    /// Without its `;`.
    pub fn declaration(&mut self) -> Result<Declaration> {
        Ok(Declaration { qualifiers: self.qualifiers()?, ty: self.type_name()?, declarators: self.declarators()? })
    }

    fn parameter(&mut self) -> Result<Declaration> {
        let (qualifiers, ty) = (self.qualifiers()?, self.type_name()?);
        let name = self.peek(0).is_word().then(|| self.declarator()).transpose()?;
        Ok(Declaration { qualifiers, ty, declarators: name.into_iter().collect() })
    }

    /// Any declaration, with its `;`, or a function.
    pub fn item(&mut self) -> Result<Statement> {
        let is_precision = self.takes("precision");
        let qualifiers = self.qualifiers()?;
        // These change nothing here: `precision highp float;`, `invariant gl_Position;` and `layout(std140) uniform;`.
        if is_precision || self.sees(";") || (qualifiers.has("invariant") && matches!(&*self.peek(1).text, ";" | ",")) {
            return self.list(";", |parser| Ok(parser.next())).map(|_| Statement::Block(Vec::new()));
        }
        let (is_struct, ty) = (self.sees("struct"), self.type_name()?);
        if self.peek(0).is_word() && self.peek(1).is("(") {
            let name = self.name()?;
            self.next();
            let mut parameters = self.list(")", Self::parameter)?;
            parameters.retain(|parameter| !parameter.ty.name.is("void") || !parameter.declarators.is_empty());
            let body = if self.sees("{") { Some(self.block()?) } else { self.expect(";").map(|()| None)? };
            return Ok(Statement::Function(Function { result: ty, name, parameters, body }.into()));
        }
        let is_block = ty.members.is_some() && !is_struct;
        let declaration = Declaration { qualifiers, ty, declarators: self.declarators()? }.into();
        self.expect(";")?;
        Ok(if is_block { Statement::InterfaceBlock(declaration) } else { Statement::Declaration(declaration) })
    }
}
