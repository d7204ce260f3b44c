//! What Linux does differently from other Unix systems.

use std::ffi::{c_int, c_ulong};
use std::fs;
use std::path::Path;

pub const SIGTSTP: c_int = 20;
pub const PIPE_BUF: usize = 4096;
pub type PollCount = c_ulong;

/// The least that the machine, the cgroup, `ulimit -v` and `ulimit -d` offer, in bytes.
pub fn available_memory() -> Option<usize> {
    let offers = [
        number_after(Path::new("/proc/meminfo"), "MemAvailable:").map(|kibibytes| kibibytes.saturating_mul(1024)),
        address_space_limit(),
        process_limit("Max data size"),
        cgroup_limit(Path::new("/sys/fs/cgroup"), &fs::read_to_string("/proc/self/cgroup").unwrap_or_default()),
    ];
    offers.into_iter().flatten().min()
}

/// Under `ulimit -v`, stops glibc from reserving 64 MiB for each thread, out of the room that the cap leaves.
#[cfg(target_env = "gnu")]
pub fn spare_address_space() {
    unsafe extern "C" {
        safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
    }
    const M_ARENA_MAX: c_int = -8;
    if address_space_limit().is_some() {
        mallopt(M_ARENA_MAX, 1);
    }
}

fn address_space_limit() -> Option<usize> {
    process_limit("Max address space")
}

fn process_limit(name: &str) -> Option<usize> {
    number_after(Path::new("/proc/self/limits"), name)
}

/// The tightest limit on the groups in `membership` and their ancestors, in cgroups v2 or v1.
fn cgroup_limit(mount: &Path, membership: &str) -> Option<usize> {
    let groups = membership.lines().filter_map(|line| match line.split_once(':')?.1.split_once(':')? {
        ("", group) => Some((mount.to_owned(), group, "memory.max")),
        ("memory", group) => Some((mount.join("memory"), group, "memory.limit_in_bytes")),
        _ => None,
    });
    let limits = groups.flat_map(|(root, group, file)| {
        let ancestors = Path::new(group.trim_start_matches('/')).ancestors();
        ancestors.filter_map(move |folder| number_after(&root.join(folder).join(file), ""))
    });
    limits.min()
}

fn number_after(file: &Path, label: &str) -> Option<usize> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_ancestor_sets_the_limit() {
        let mount = tempfile::tempdir().unwrap();
        fs::create_dir_all(mount.path().join("outer/inner")).unwrap();
        fs::write(mount.path().join("outer/inner/memory.max"), "max\n").unwrap();
        fs::write(mount.path().join("outer/memory.max"), "5000\n").unwrap();
        fs::write(mount.path().join("memory.max"), "9000\n").unwrap();
        assert_eq!(cgroup_limit(mount.path(), "0::/outer/inner\n"), Some(5000));
        assert_eq!(cgroup_limit(mount.path(), "3:cpu:/outer\n"), None);
    }
}
