//! Defining functions and data in a Cranelift module, whichever kind it is.

use std::fmt::Write;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{AbiParam, FuncRef, GlobalValueData, InstBuilder, Signature, Type, Value, types};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module, ModuleReloc};
use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter};

use super::{Target, internal_error};
use crate::runtime::base::fault::Fault;

/// Code and data start on cache lines, so that their speed does not depend on what precedes them.
const ALIGNMENT: u64 = 64;

/// A readable record of the code that a unit defines.
pub enum Listing {
    /// Cranelift's IR, before it is optimised.
    Clif(String),
    /// Machine instructions.
    Assembly(String),
}

/// A module being filled with one program's code.
pub struct Unit<'a> {
    /// The target that the next function is compiled for. A generator may swap in [`Target::quick`].
    pub target: Target,
    /// The record to keep, if any.
    pub listing: Option<Listing>,
    module: &'a mut dyn Module,
}

impl<'a> Unit<'a> {
    /// Starts on `module`, which must be for `target`.
    pub fn new(module: &'a mut dyn Module, target: Target) -> Self {
        Self { target, listing: None, module }
    }

    /// A signature in the C calling convention.
    pub fn signature(&self, parameters: &[Type], results: &[Type]) -> Signature {
        let mut signature = self.module.make_signature();
        signature.params.extend(parameters.iter().copied().map(AbiParam::new));
        signature.returns.extend(results.iter().copied().map(AbiParam::new));
        signature
    }

    /// Declares a private function. `name` is for profilers and listings, and is never users' text.
    pub fn declare(&mut self, name: &'static str, signature: &Signature) -> Result<FuncId, Fault> {
        let name = format!("tapelift_{name}_{}", self.module.declarations().get_functions().size_hint().0);
        self.module.declare_function(&name, Linkage::Local, signature).map_err(internal_error)
    }

    /// Declares a function that the linker sees.
    pub fn declare_linked(
        &mut self,
        name: &'static str,
        linkage: Linkage,
        signature: &Signature,
    ) -> Result<FuncId, Fault> {
        self.module.declare_function(name, linkage, signature).map_err(internal_error)
    }

    /// Declares and defines a private function. See [`Unit::define`].
    pub fn function(
        &mut self,
        name: &'static str,
        signature: &Signature,
        body: impl FnOnce(&mut Self, &mut FunctionBuilder<'_>, &[Value]),
    ) -> Result<FuncId, Fault> {
        let id = self.declare(name, signature)?;
        self.define(id, body).map(|()| id)
    }

    /// Defines a declared function. `body` starts in the entry block, is given the parameters, and need seal no block.
    pub fn define(
        &mut self,
        id: FuncId,
        body: impl FnOnce(&mut Self, &mut FunctionBuilder<'_>, &[Value]),
    ) -> Result<(), Fault> {
        let mut context = Context::new();
        context.func.signature = self.module.declarations().get_function_decl(id).signature.clone();
        let mut scratch = FunctionBuilderContext::new();
        let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        builder.seal_block(entry);
        let parameters = builder.block_params(entry).to_vec();
        body(self, &mut builder, &parameters);
        builder.seal_all_blocks();
        builder.finalize(self.target.isa.frontend_config());

        let name = self.module.declarations().get_function_decl(id).linkage_name(id).into_owned();
        if let Some(Listing::Clif(text)) = &mut self.listing {
            let _ = writeln!(text, "; {name}\n{}", context.func.display());
        }
        context.set_disasm(matches!(self.listing, Some(Listing::Assembly(_))) && !self.target.is_x86());
        context
            .compile(&*self.target.isa, &mut ControlPlane::default())
            .map_err(|error| internal_error(error.inner))?;
        let code = context.compiled_code().ok_or_else(|| internal_error("no code was compiled"))?;
        if let (Some(Listing::Assembly(text)), Some(instructions)) = (&mut self.listing, &code.vcode) {
            let _ = writeln!(text, "{name}:\n{instructions}");
        }
        let relocations = code.buffer.relocs().iter();
        let relocations: Vec<_> =
            relocations.map(|found| ModuleReloc::from_mach_reloc(found, &context.func, id)).collect();
        self.define_bytes(id, code.code_buffer(), &relocations)
    }

    /// Defines a private function from position-independent machine code.
    pub fn machine_code(&mut self, name: &'static str, signature: &Signature, code: &[u8]) -> Result<FuncId, Fault> {
        let id = self.declare(name, signature)?;
        if let Some(Listing::Clif(text)) = &mut self.listing {
            let _ = writeln!(text, "; {name} is assembled directly; see --emit asm\n");
        }
        self.define_bytes(id, code, &[]).map(|()| id)
    }

    fn define_bytes(&mut self, id: FuncId, code: &[u8], relocations: &[ModuleReloc]) -> Result<(), Fault> {
        if let Some(Listing::Assembly(text)) = &mut self.listing
            && self.target.is_x86()
        {
            let _ = writeln!(text, "{}:", self.module.declarations().get_function_decl(id).linkage_name(id));
            disassemble(code, text);
        }
        self.module.define_function_bytes(id, ALIGNMENT, code, relocations).map_err(internal_error)
    }

    /// Defines read-only data.
    pub fn data(&mut self, bytes: Vec<u8>) -> Result<DataId, Fault> {
        self.data_with_functions(bytes, &[])
    }

    /// Defines a read-only array of pointers to functions.
    pub fn function_table(&mut self, functions: &[FuncId]) -> Result<DataId, Fault> {
        self.data_with_functions(vec![0; 8 * functions.len()], functions)
    }

    fn data_with_functions(&mut self, mut bytes: Vec<u8>, functions: &[FuncId]) -> Result<DataId, Fault> {
        // The JIT cannot allocate nothing.
        bytes.resize(bytes.len().max(1), 0);
        let mut description = DataDescription::new();
        description.define(bytes.into());
        description.set_align(ALIGNMENT);
        for (offset, &function) in (0..).step_by(8).zip(functions) {
            let function = self.module.declare_func_in_data(function, &mut description);
            description.write_function_addr(offset, function);
        }
        let id = self.module.declare_anonymous_data(false, false).map_err(internal_error)?;
        self.module.define_data(id, &description).map(|()| id).map_err(internal_error)
    }

    /// The address of some data, as a value in the function being built.
    pub fn address_of(&mut self, builder: &mut FunctionBuilder<'_>, data: DataId) -> Value {
        let global = self.module.declare_data_in_func(data, builder.func);
        if let GlobalValueData::Symbol { colocated, .. } = &mut builder.func.global_values[global] {
            *colocated = self.is_one_image();
        }
        builder.ins().symbol_value(types::I64, global)
    }

    /// A function, as something that the function being built can call.
    pub fn callee(&mut self, builder: &mut FunctionBuilder<'_>, function: FuncId) -> FuncRef {
        let callee = self.module.declare_func_in_func(function, builder.func);
        builder.func.dfg.ext_funcs[callee].colocated = self.is_one_image();
        callee
    }

    /// Whether short relative addresses reach. The JIT's pages may lie gigabytes apart, with a tape between.
    fn is_one_image(&self) -> bool {
        self.target.is_object()
    }
}

fn disassemble(code: &[u8], text: &mut String) {
    let mut formatter = IntelFormatter::new();
    formatter.options_mut().set_branch_leading_zeros(false);
    formatter.options_mut().set_space_after_operand_separator(true);
    for instruction in Decoder::new(64, code, DecoderOptions::NONE) {
        let _ = write!(text, "{:6X}h  ", instruction.ip());
        formatter.format(&instruction, text);
        text.push('\n');
    }
    text.push('\n');
}
