//! The program, as a script sees it.

mod browser;
mod commands;
mod maps;
mod seasons;
mod sweep_page;
mod today;
mod what_if;

use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A scratch folder to run the program in.
struct Desk(TempDir);

struct Ended {
    code: Option<i32>,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write(
            "case.json",
            &std::fs::read_to_string(agrinet_testkit::repository_file("examples/data/trieu-phong.json")).unwrap(),
        );
        desk
    }

    fn write(&self, name: &str, contents: &str) {
        std::fs::write(self.0.path().join(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_agrinet"));
        command.args(line.split(' ')).current_dir(self.0.path()).env("AGRINET_CACHE", self.0.path().join("cache"));
        command
    }

    fn run(&self, line: &str) -> Ended {
        let output = self.command(line).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ended { code: output.status.code(), out, err }
    }

    #[track_caller]
    fn succeed(&self, line: &str) -> String {
        let ended = self.run(line);
        assert_eq!(ended.code, Some(0), "{line}: {}", ended.err);
        ended.out
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.succeed(line)).unwrap()
    }
}
