//! All that differs between systems in the compiler: how to link, and how the viewer learns that it is being killed.

use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::{io, thread};

use target_lexicon::{Environment, OperatingSystem, Triple};

use crate::runtime::base::os::system;

/// The stack that Linux and macOS give a main thread, for which the limits on nesting are set. `build.rs` asks
/// Windows for the same.
pub const STACK_BYTES: usize = 8 << 20;

/// The system libraries that the runtime needs, as rustc listed them.
const RUNTIME_LIBRARIES: &str = include_str!(concat!(env!("OUT_DIR"), "/libraries.txt"));

/// A system, with its usual linker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    /// ELF objects, linked by `cc`.
    Linux,
    /// Mach-O objects, linked by `cc`.
    MacOs,
    /// Windows: COFF objects, linked by MinGW-w64's `gcc`.
    MinGw,
    /// Windows: COFF objects, linked by Microsoft's `link.exe`.
    Msvc,
}

impl Platform {
    /// The one that a triple names.
    pub fn of(triple: &Triple) -> Self {
        match (triple.operating_system, triple.environment) {
            (OperatingSystem::Windows, Environment::Msvc) => Self::Msvc,
            (OperatingSystem::Windows, _) => Self::MinGw,
            (OperatingSystem::Darwin(_) | OperatingSystem::MacOSX(_), _) => Self::MacOs,
            _ => Self::Linux,
        }
    }

    /// The one that tapelift runs on.
    pub fn host() -> Self {
        Self::of(&Triple::host())
    }

    /// Whether it is either kind of Windows.
    pub fn is_windows(self) -> bool {
        matches!(self, Self::MinGw | Self::Msvc)
    }

    /// How the name of an object file ends.
    pub fn object_suffix(self) -> &'static str {
        if self == Self::Msvc { ".obj" } else { ".o" }
    }

    /// Where an executable goes that was asked for at `path`. Windows runs a file only if its name has an extension.
    pub fn executable_path(self, path: PathBuf) -> PathBuf {
        let is_file = path.file_name().is_some()
            && path != Path::new("-")
            && !path.to_string_lossy().ends_with(path::is_separator)
            && !system::is_device_name(&path);
        if self.is_windows() && is_file && path.extension().is_none() { path.with_extension("exe") } else { path }
    }

    /// The file name of the runtime, which `build.rs` makes an object on Linux and a static library elsewhere.
    pub fn runtime_name(self) -> &'static str {
        match self {
            Self::Linux => "tapelift-runtime.o",
            Self::MacOs | Self::MinGw => "tapelift-runtime.a",
            Self::Msvc => "tapelift-runtime.lib",
        }
    }

    /// The environment variable that names another linker.
    pub fn linker_variable(self) -> &'static str {
        // `CC` would be `cl`, which takes other options, and `link.exe` reads options from `LINK`.
        if self == Self::Msvc { "TAPELIFT_LINKER" } else { "CC" }
    }

    /// The usual linker, unless it is known to be missing, and its name.
    pub fn usual_linker(self) -> (Option<Command>, &'static str) {
        match self {
            Self::Linux | Self::MacOs => (Some(Command::new("cc")), "cc"),
            Self::MinGw => (Some(Command::new("gcc")), "gcc"),
            // It is seldom on the path, and Git for Windows puts an unrelated `link.exe` there.
            #[cfg(target_env = "msvc")]
            Self::Msvc => (find_msvc_tools::find(std::env::consts::ARCH, "link.exe"), "link.exe"),
            #[cfg(not(target_env = "msvc"))]
            Self::Msvc => (None, "link.exe"),
        }
    }

    /// How to get the usual linker.
    pub fn linker_advice(self) -> &'static str {
        match self {
            Self::Linux => "Install a C compiler (Debian and Ubuntu: `apt install gcc`; Fedora: `dnf install gcc`)",
            Self::MacOs => "Install Apple's command line tools (`xcode-select --install`)",
            Self::MinGw => "Install MinGW-w64 (MSYS2: `pacman -S mingw-w64-x86_64-gcc`) and put it on the path",
            Self::Msvc => "Install the Build Tools for Visual Studio, with \"Desktop development with C++\"",
        }
    }

    /// The linker's arguments after its inputs, for an executable without symbols or, where possible, unused code.
    pub fn link_options(self, output: &Path) -> Vec<OsString> {
        let options = match self {
            // rustc's list has libgcc_s, which a static link lacks. The C compiler adds it where it can.
            Self::Linux => "-Wl,--gc-sections,--as-needed,-z,noexecstack -s -lpthread -ldl -lm".to_owned(),
            Self::MacOs => format!("-Wl,-dead_strip,-S,-x {RUNTIME_LIBRARIES}"),
            Self::MinGw => format!("-Wl,--gc-sections,--stack,{STACK_BYTES} -s -static {RUNTIME_LIBRARIES}"),
            Self::Msvc => format!("/NOLOGO /SUBSYSTEM:CONSOLE /OPT:REF,ICF /STACK:{STACK_BYTES} {RUNTIME_LIBRARIES}"),
        };
        let output = match self {
            Self::Msvc => vec![OsString::from_iter(["/OUT:".as_ref(), output.as_os_str()])],
            _ => vec!["-o".into(), output.into()],
        };
        options.split_whitespace().map(OsString::from).chain(output).collect()
    }
}

/// Calls `clean_up` when a signal is about to end the process, on a thread that answers even during a long step.
///
/// What `clean_up` returns is kept until the end.
#[cfg(unix)]
pub fn before_fatal_signal<T: 'static>(clean_up: fn() -> T) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    let wait = move || {
        for signal in &mut signals {
            let _kept = clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    thread::Builder::new().spawn(wait).map(drop)
}

/// The same for Ctrl-Break, and for a console that is closed.
#[cfg(windows)]
pub fn before_fatal_signal<T: 'static>(clean_up: fn() -> T) -> io::Result<()> {
    use crate::runtime::base::os::signals;

    system::catch_interrupts();
    let wait = move || {
        while !signals::interrupted() {
            thread::sleep(std::time::Duration::from_millis(50));
        }
        let _kept = clean_up();
        std::process::exit(signals::INTERRUPTED)
    };
    thread::Builder::new().spawn::<_, ()>(wait).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_windows_adds_an_extension_and_only_to_a_bare_file_name() {
        assert_eq!(Platform::Msvc.executable_path("out/beaver".into()), Path::new("out/beaver.exe"));
        assert_eq!(Platform::MacOs.executable_path("beaver".into()), Path::new("beaver"));
        for kept in ["beaver.com", "-", "out/", ".."] {
            assert_eq!(Platform::MinGw.executable_path(kept.into()).as_os_str(), kept);
        }
    }
}
