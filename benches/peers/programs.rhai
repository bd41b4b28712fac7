// The programs of programs.py. Each prints the same number.
fn primes(limit) {
    let count = 0;
    for n in 2..limit {
        let divisor = 2;
        while divisor * divisor <= n && n % divisor != 0 { divisor += 1; }
        if divisor * divisor > n { count += 1; }
    }
    count
}

fn ways(steps) { if steps < 2 { 1 } else { ways(steps - 1) + ways(steps - 2) } }

fn bounces(count) {
    let balls = [];
    for n in 0..count { balls.push(#{ height: 1.0 + n % 7, speed: 0.0 }); }
    let hits = 0;
    for tick in 0..300 {
        for n in 0..count {
            balls[n].speed -= 0.1;
            balls[n].height += 0.1 * balls[n].speed;
            if balls[n].height < 0.0 { balls[n].speed = abs(balls[n].speed); hits += 1; }
        }
    }
    hits
}

print(switch param("program", "loops") {
    "loops" => primes(200000),
    "calls" => ways(31),
    "maps" => bounces(5000),
});
