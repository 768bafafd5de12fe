//! Compiles one source file to a program, with warnings as errors, and runs it.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::{build_dir, hosted_library, output_of, root, succeed};

/// A C99 or C++17 program, by the extension of its source.
pub struct Program {
    source: PathBuf,
    variant: String,
    header_dir: PathBuf,
    flags: Vec<String>,
    library: Option<PathBuf>,
}

impl Program {
    /// `source` is relative to the root of the repository.
    pub fn new(source: &str) -> Self {
        Self {
            source: root().join(source),
            variant: String::new(),
            header_dir: root().join("include"),
            flags: Vec::new(),
            library: None,
        }
    }

    /// Adds a compiler flag.
    pub fn flag(mut self, flag: &str) -> Self {
        self.variant += flag;
        self.flags.push(flag.to_owned());
        self
    }

    /// Takes `dhc.h` from this folder of the repository instead of `include`.
    pub fn with_frozen_header(mut self, folder: &str) -> Self {
        self.variant += &format!("-{}", folder.replace('/', "-"));
        self.header_dir = root().join(folder);
        self
    }

    /// Links this library instead of the hosted one.
    pub fn with_library(mut self, library: &Path) -> Self {
        self.variant += &format!("-{}", library.file_stem().unwrap().to_str().unwrap());
        self.library = Some(library.to_owned());
        self
    }

    /// Builds and runs it. It must succeed; the result is what it printed.
    pub fn run(self) -> String {
        succeed(&mut self.build())
    }

    /// Builds and runs it, whatever becomes of the run.
    pub fn output(self) -> Output {
        output_of(&mut self.build())
    }

    /// It must fail to compile; the result is what the compiler said.
    pub fn compile_errors(self) -> String {
        let output = output_of(self.compiler().arg("-fsyntax-only"));
        assert!(!output.status.success(), "{:?} compiles", self.source);
        String::from_utf8_lossy(&output.stderr).into_owned()
    }

    fn compiler(&self) -> Command {
        let is_cpp = self.source.extension().unwrap() == "cpp";
        let compiler = cc::Build::new()
            .cargo_metadata(false)
            .target(env!("DHC_TARGET"))
            .host(env!("DHC_TARGET"))
            .opt_level(0)
            .debug(true)
            .cpp(is_cpp)
            .include(&self.header_dir)
            .get_compiler();
        let mut command = compiler.to_command();
        command
            .arg(if is_cpp { "-std=c++17" } else { "-std=c99" })
            .args(["-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Werror"])
            .args(&self.flags)
            .arg(&self.source);
        command
    }

    fn build(self) -> Command {
        // Tests run at the same time, so each variant has its own file. Its flags can be too long for a name.
        let name = self.source.file_name().unwrap().to_str().unwrap();
        let variant = BuildHasherDefault::<DefaultHasher>::default().hash_one(&self.variant);
        let executable = build_dir().join(format!("{}-{variant:x}", name.replace('.', "-")));
        succeed(
            self.compiler()
                .arg(self.library.unwrap_or_else(hosted_library))
                .args(["-lm", "-lpthread", "-ldl", "-o"])
                .arg(&executable),
        );

        let runner = std::env::var("DHC_TEST_RUNNER").unwrap_or_default();
        let mut words = runner
            .split_whitespace()
            .map(Path::new)
            .chain([&*executable]);
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(build_dir());
        command
    }
}
