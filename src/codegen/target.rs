//! The machine that code is generated for.

use std::str::FromStr;

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable, SettingKind};
use target_lexicon::{Architecture, BinaryFormat, Environment, OperatingSystem, Riscv64Architecture, Triple};

use crate::platform::Platform;
use crate::runtime::base::cpu::VectorWidth;
use crate::runtime::base::fault::Fault;
use crate::runtime::base::printable::printable;

/// What `--target` may name.
const TRIPLES: [&str; 7] = [
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "riscv64gc-unknown-linux-gnu",
    "x86_64-pc-windows-gnu",
    "x86_64-pc-windows-msvc",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
];

/// Where the code will go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    /// Into this process, at a known address.
    Jit,
    /// Into an object file, independent of position.
    Object,
}

/// An instruction set with its settings.
#[derive(Clone)]
pub struct Target {
    /// Cranelift's back end for it.
    pub isa: OwnedTargetIsa,
    purpose: Purpose,
}

impl Target {
    /// This processor, for the JIT.
    pub fn jit() -> Result<Self, Fault> {
        Self::finish(cranelift_native::builder().map_err(unsupported_processor)?, Purpose::Jit, &[])
    }

    /// A target for object files. The default is this architecture, and on x86-64 the `x86-64-v2` level.
    pub fn object(triple: Option<&str>, cpu: Option<&str>) -> Result<Self, Fault> {
        let triple = triple.map_or(Ok(Triple::host()), parse_triple)?;
        let is_host = triple.architecture == Triple::host().architecture;
        let mut builder = isa::lookup(triple.clone()).map_err(internal_error)?;
        if cpu == Some("native") && is_host {
            cranelift_native::infer_native_flags(&mut builder).map_err(unsupported_processor)?;
            return Self::finish(builder, Purpose::Object, &[]);
        }
        if let Some(cpu) = cpu.or((triple.architecture == Architecture::X86_64).then_some("x86-64-v2")) {
            let presets = builder.iter().filter(|setting| setting.kind == SettingKind::Preset);
            let mut names: Vec<_> = presets.map(|setting| setting.name).collect();
            if !names.contains(&cpu) {
                names.extend(is_host.then_some("native"));
                let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
                return Err(Fault::usage(format!("unknown --cpu '{}'; {triple} has: {known}", printable(cpu))));
            }
            builder.enable(cpu).map_err(internal_error)?;
        }
        let target = Self::finish(builder, Purpose::Object, &[])?;
        // Some presets leave out AVX and AVX2, which every processor with these later features has.
        let has = |name: &str| target.features().iter().any(|feature| feature == name);
        let implied = [("has_avx", has("fma") || has("avx2")), ("has_avx2", has("fma") && has("bmi2"))];
        let mut builder = isa::Builder::from_target_isa(&*target.isa);
        for (flag, _) in implied.into_iter().filter(|&(_, is_implied)| is_implied) {
            builder.enable(flag).map_err(internal_error)?;
        }
        Self::finish(builder, Purpose::Object, &[])
    }

    /// The same target, set to compile quickly at some cost in the code's speed.
    pub fn quick(&self) -> Result<Self, Fault> {
        let settings = [("opt_level", "none"), ("regalloc_algorithm", "single_pass")];
        Self::finish(isa::Builder::from_target_isa(&*self.isa), self.purpose, &settings)
    }

    fn finish(isa: isa::Builder, purpose: Purpose, overrides: &[(&str, &str)]) -> Result<Self, Fault> {
        let on_if = |condition| if condition { "true" } else { "false" };
        let defaults = [
            ("opt_level", "speed"),
            // COFF has no global offset table. Its code is relative all the same, since every symbol is near.
            ("is_pic", on_if(purpose == Purpose::Object && isa.triple().binary_format != BinaryFormat::Coff)),
            ("enable_verifier", on_if(cfg!(debug_assertions))),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("unwind_info", "false"),
        ];
        let mut flags = settings::builder();
        for (name, value) in defaults.iter().chain(overrides) {
            flags.set(name, value).map_err(internal_error)?;
        }
        Ok(Self { isa: isa.finish(settings::Flags::new(flags)).map_err(internal_error)?, purpose })
    }

    /// Whether code for this target can be linked and run here.
    pub fn is_host(&self) -> bool {
        let (triple, host) = (self.isa.triple(), Triple::host());
        triple.architecture == host.architecture
            && self.platform() == Platform::host()
            && [host.environment, Environment::Unknown].contains(&triple.environment)
    }

    /// The system that the code is for.
    pub fn platform(&self) -> Platform {
        Platform::of(self.isa.triple())
    }

    /// Whether the code goes into an object file, and not into this process.
    pub fn is_object(&self) -> bool {
        self.purpose == Purpose::Object
    }

    /// Whether the target is x86-64.
    pub fn is_x86(&self) -> bool {
        self.isa.triple().architecture == Architecture::X86_64
    }

    /// The vector widths that code can be generated in. The runtime picks one that the processor has.
    pub fn vector_widths(&self) -> &'static [VectorWidth] {
        &VectorWidth::ALL[..if self.is_x86() { 3 } else { 1 }]
    }

    /// The x86-64 features that Cranelift's code may use, for an executable to check when it starts.
    pub fn features(&self) -> Vec<String> {
        let enabled = self.isa.isa_flags().into_iter().filter(|flag| self.is_x86() && flag.as_bool() == Some(true));
        enabled.filter_map(|flag| flag.name.strip_prefix("has_").map(str::to_owned)).collect()
    }
}

fn unsupported_processor(cause: &str) -> Fault {
    Fault::new(format!("this processor is not supported: {cause}"))
}

fn parse_triple(text: &str) -> Result<Triple, Fault> {
    use Environment::{Android, Gnu, Musl, Ohos, Unknown};
    // One object serves every C library of Linux.
    let is_linux = |triple: &Triple| {
        triple.operating_system == OperatingSystem::Linux
            && triple.endianness() == Ok(target_lexicon::Endianness::Little)
            && matches!(triple.architecture, Architecture::X86_64 | Architecture::Aarch64(_) | Architecture::Riscv64(_))
            // The code has 64-bit pointers and, on RISC-V, the calling convention for hardware doubles.
            && triple.architecture != Architecture::Riscv64(Riscv64Architecture::Riscv64imac)
            && matches!(triple.environment, Gnu | Musl | Android | Ohos | Unknown)
    };
    let [others @ .., last] = TRIPLES;
    Triple::from_str(text).ok().filter(|triple| TRIPLES.contains(&text) || is_linux(triple)).ok_or_else(|| {
        Fault::usage(format!("unsupported --target '{}'; use {} or {last}", printable(text), others.join(", ")))
    })
}

/// The fault for an error in Cranelift, which means a bug in the code generator.
pub fn internal_error(cause: impl std::fmt::Debug) -> Fault {
    Fault::new(format!("internal compiler error: {cause:?}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_processor_gets_the_vectors_that_it_has() {
        for (cpu, wanted) in [("znver3", 2), ("alderlake", 2), ("x86-64-v3", 2), ("sandybridge", 1), ("x86-64-v2", 0)] {
            let features = Target::object(Some("x86_64-unknown-linux-gnu"), Some(cpu)).unwrap().features();
            assert_eq!(
                features.iter().filter(|name| ["avx", "avx2"].contains(&name.as_str())).count(),
                wanted,
                "{cpu}"
            );
        }
    }
}
