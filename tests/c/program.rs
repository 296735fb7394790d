//! Builds C programs against the library that cargo has just built, and runs them.

use std::ffi::OsStr;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A file, by its path from the top of the crate.
pub fn read(path: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

/// The shared library, which cargo puts beside the test.
pub fn library() -> PathBuf {
    env::current_exe().unwrap().with_file_name("libpivp.so")
}

/// A strict compiler for C99 or, with `cpp`, C++11, that finds the header.
pub fn compiler(cpp: bool) -> Command {
    let mut command = cc::Build::new()
        .target(env!("PIVP_TARGET"))
        .host(env!("PIVP_TARGET"))
        .cargo_metadata(false)
        .opt_level(1)
        .debug(true)
        .cpp(cpp)
        .get_compiler()
        .to_command();
    command.current_dir(ROOT).arg(if cpp { "-std=c++11" } else { "-std=c99" }).args([
        "-Wall",
        "-Wextra",
        "-pedantic",
        "-Werror",
        "-Iinclude",
    ]);
    command
}

/// What a command prints. It must succeed, with nothing on standard error.
pub fn output_of(command: &mut Command) -> String {
    let output =
        command.output().unwrap_or_else(|error| panic!("{command:?}: {error}; `make test` installs the tools"));
    let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && stderr.is_empty(), "{command:?}: {}\n{stdout}{stderr}", output.status);
    stdout.into_owned()
}

/// A program in a folder of its own, beside a link to the library under its SONAME.
pub struct Program {
    folder: PathBuf,
}

impl Program {
    /// Builds `source`, a path from the top of the crate. No two tests may build the same one.
    pub fn build(source: &str) -> Self {
        Self::build_with(source, &["-lpivp"])
    }

    /// Likewise, but linked to `libraries` instead.
    pub fn build_with(source: &str, libraries: &[&str]) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(source);
        if folder.exists() {
            fs::remove_dir_all(&folder).unwrap();
        }
        fs::create_dir_all(&folder).unwrap();
        let soname = concat!("libpivp.so.", env!("CARGO_PKG_VERSION_MAJOR"));
        for name in ["libpivp.so", soname] {
            symlink(library(), folder.join(name)).unwrap();
        }
        let program = Self { folder };
        output_of(
            compiler(false)
                .args([source, "-o"])
                .arg(program.path())
                .arg("-L")
                .arg(&program.folder)
                .args(libraries)
                .args(["-lm", "-pthread"]),
        );
        program
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join("program")
    }

    /// A command that runs at the top of the crate, and finds the library and any locale here.
    pub fn tool(&self, tool: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(tool);
        command.current_dir(ROOT).env("LD_LIBRARY_PATH", &self.folder).env("LOCPATH", &self.folder).env("LC_ALL", "C");
        command
    }

    pub fn run(&self, args: &[&str]) -> String {
        output_of(self.tool(self.path()).args(args))
    }

    pub fn run_under_valgrind(&self, args: &[&str]) -> String {
        output_of(
            self.tool("valgrind")
                .args(["--quiet", "--error-exitcode=99", "--leak-check=full"])
                .arg(self.path())
                .args(args),
        )
    }

    /// It passes in silence, both natively and under Valgrind.
    pub fn assert_passes(&self, args: &[&str]) {
        assert_eq!(self.run(args), "");
        assert_eq!(self.run_under_valgrind(args), "");
    }
}
