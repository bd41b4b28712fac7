//! `submit`, on a private two-node cluster on 127.0.0.1.

use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::{Command, Stdio};

use crate::automation::{DRIFT, contents};
use crate::support::*;

struct Cluster {
    // Ended before their folder is removed.
    daemons: Vec<Running>,
    home: Folder,
}

impl Cluster {
    fn start() -> Self {
        let home = Folder::new();
        let at = |name: &str| home.path(name).display().to_string();
        // Munge insists that everyone can reach its socket, and that nobody else can read its key.
        std::fs::set_permissions(at(""), std::fs::Permissions::from_mode(0o755)).unwrap();
        std::fs::set_permissions(
            home.write("munge.key", [(); 64].map(|()| fastrand::u8(..))),
            std::fs::Permissions::from_mode(0o600),
        )
        .unwrap();
        let listeners = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let [controller, first, second] = listeners.map(|listener| listener.local_addr().unwrap().port());
        let word =
            |program: &str, flag: &str| Outcome::of(Command::new(program).arg(flag)).exits(0).text().trim().to_owned();
        let (host, user, uid, base) =
            (word("uname", "-n"), word("id", "-un"), home.path("").metadata().unwrap().uid(), at(""));
        let host = host.split('.').next().unwrap();
        home.write(
            "slurm.conf",
            format!(
                "ClusterName=test{uid}\nSlurmctldHost={host}(127.0.0.1)\nSlurmctldPort={controller}\nSlurmUser={user}\nSlurmdUser={user}\n\
                 AuthInfo=socket={base}munge.socket\nCommunicationParameters=NoInAddrAny,NoCtldInAddrAny\nStateSaveLocation={base}state\nSlurmdSpoolDir={base}spool-%n\n\
                 SlurmctldPidFile={base}slurmctld.pid\nSlurmdPidFile={base}slurmd-%n.pid\nSlurmctldLogFile={base}slurmctld.log\nSlurmdLogFile={base}slurmd-%n.log\n\
                 ProctrackType=proctrack/linuxproc\nTaskPlugin=task/none\nMpiDefault=none\nSlurmdParameters=config_overrides\nReturnToService=2\n\
                 SchedulerParameters=batch_sched_delay=0,sched_interval=1\nMailProg=/bin/true\n\
                 NodeName=one NodeHostname={host} NodeAddr=127.0.0.1 Port={first} CPUs=1\nNodeName=two NodeHostname={host} NodeAddr=127.0.0.1 Port={second} CPUs=1\n\
                 PartitionName=all Nodes=one,two Default=YES State=UP\n"
            ),
        );
        let munge = format!(
            "-F --force --socket={base}munge.socket --key-file={base}munge.key --pid-file={base}munge.pid --seed-file={base}munge.seed"
        );
        let mut cluster = Self { daemons: Vec::new(), home };
        for (program, arguments) in
            [("munged", munge.as_str()), ("slurmctld", "-D"), ("slurmd", "-D -N one"), ("slurmd", "-D -N two")]
        {
            let daemon = cluster
                .command(&format!("/usr/sbin/{program}"), arguments)
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            cluster.daemons.push(Running(daemon));
            eventually("munge's socket", || cluster.home.path("munge.socket").exists());
        }
        eventually("two idle nodes", || cluster.ask("sinfo", "-h -N -o %t") == "idle\nidle\n");
        cluster
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split(' '))
            .env("SLURM_CONF", self.home.path("slurm.conf"))
            .current_dir(self.home.path(""))
            .stdin(Stdio::null());
        command
    }

    fn ask(&self, program: &str, arguments: &str) -> String {
        Outcome::of(&mut self.command(program, arguments)).text()
    }

    fn submit(&self, folder: &Folder, arguments: &[&str]) -> Command {
        let mut command = folder.command(["submit", "scene.rhai", "--frames", "0-11", "--shards", "4", "--wait"]);
        command.args(arguments).env("SLURM_CONF", self.home.path("slurm.conf"));
        command
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        let _ = self.command("scancel", "--partition=all").status();
        // Asked nicely, the controller also ends its helper process.
        for Running(daemon) in self.daemons.iter_mut().rev() {
            let _ = Command::new("kill").arg(daemon.id().to_string()).status().and_then(|_| daemon.wait());
        }
    }
}

#[test]
#[ignore = "needs Slurm"]
fn the_clusters_frames_equal_a_local_runs_even_after_a_task_is_cancelled() {
    let awkward = "tag=it's \"$(touch x)\" `a`;\n\\ %j";
    let folder = Folder::with_scene(&format!(
        "{DRIFT} param(\"tag\", \"\"); onFrame(|frame| {{ while frame.index == 11 && loadText(\"gate\") == \"shut\" {{ sleep(0.05); }} }}); print(param(\"tag\", \"\"));"
    ));
    folder.write("gate", "open");
    folder.ok("render scene.rhai --frames 0-11 -o local/##.png");
    folder.ok("render scene.rhai --frames 0-11 -o local.apng");
    let cluster = Cluster::start();

    // Only the fourth task has frame 11, so it waits at the gate until it is cancelled.
    folder.write("gate", "shut");
    let arguments = ["-o", "far away/##.png", "-D", awkward, "--", "--job-name=passed through"];
    let waiting = cluster.submit(&folder, &arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    eventually("the fourth task alone", || {
        folder.path("far away/03.png").exists()
            && cluster.ask("squeue", "-h -o %K:%T:%j") == "4:RUNNING:passed through\n"
    });
    let nodes = cluster.ask("squeue", "-h -t all -o %N");
    assert!(nodes.contains("one") && nodes.contains("two"), "{nodes}");
    cluster.ask("scancel", "--state=RUNNING --partition=all");
    let cancelled = waiting.wait_with_output().unwrap();
    assert_eq!(cancelled.status.code(), Some(1));
    assert_mentions(&String::from_utf8_lossy(&cancelled.stderr), &["_4 was cancelled", &awkward[4..8]]);
    assert!(!folder.path("far away/11.png").exists());

    folder.write("gate", "open");
    let missing = 12 - folder.names("far away").iter().filter(|name| !name.starts_with('.')).count();
    Outcome::of(&mut cluster.submit(&folder, &arguments)).exits(0).says(&[&format!("Sent {missing} missing")]);
    assert_eq!(contents(&folder, "far away"), contents(&folder, "local"));
    let logs: String =
        files_in(&folder.path("slurm-logs"), "log").iter().map(|log| std::fs::read_to_string(log).unwrap()).collect();
    assert!(logs.contains(&awkward[4..]) && !folder.path("x").exists(), "{logs}");
    Outcome::of(&mut cluster.submit(&folder, &arguments)).exits(0).says(&["Nothing is missing"]);

    Outcome::of(&mut cluster.submit(&folder, &["-o", "far.apng"])).exits(0);
    assert_eq!(folder.read("far.apng"), folder.read("local.apng"));
}

#[test]
fn a_dry_run_prints_scripts_that_a_shell_can_run() {
    let folder = Folder::with_scene(DRIFT);
    let scripts =
        folder.ok("submit scene.rhai --frames 0-3 --sweep blue=0,1 --sheet sheet.png --shards 2 --dry-run").text();
    assert_eq!(folder.names(""), ["scene.rhai"]);
    let scripts: Vec<&str> = scripts.split("#!/bin/sh\n").skip(1).collect();
    assert_mentions(scripts[0], &["#SBATCH --array=1-2"]);
    std::fs::create_dir(folder.path("slurm-logs")).unwrap();
    for (script, task) in [(scripts[0], "1"), (scripts[0], "2"), (scripts[1], "")] {
        Outcome::of(Command::new("sh").args(["-c", script]).env("SLURM_ARRAY_TASK_ID", task)).exits(0);
    }
    folder.ok("render scene.rhai --frames 0-3 --sweep blue=0,1 --sheet local.png");
    assert_eq!((folder.read("sheet.png"), folder.names("sheet.png.frames").len()), (folder.read("local.png"), 8));
}
