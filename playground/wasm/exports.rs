//! The functions that JavaScript calls.
//!
//! Requests and replies pass through one buffer. Each is a line of JSON, followed by any raw bytes.

use std::cell::RefCell;

use crate::session::Session;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static SESSION: RefCell<Session> = RefCell::default();
}

/// Makes room for a request of `length` bytes, and gives the address at which to write it.
#[unsafe(no_mangle)]
pub extern "C" fn prepare_request(length: usize) -> *mut u8 {
    BUFFER.set(vec![0; length]);
    BUFFER.with_borrow_mut(Vec::as_mut_ptr)
}

/// Replaces the request with its reply.
#[unsafe(no_mangle)]
pub extern "C" fn answer() {
    // A panic traps, and JavaScript then reads its message in place of a reply.
    std::panic::set_hook(Box::new(|panic| BUFFER.set(panic.to_string().into_bytes())));
    let mut request = BUFFER.take();
    let bytes = request.split_off(request.iter().position(|&byte| byte == b'\n').map_or(request.len(), |end| end + 1));
    let (json, bytes) = match SESSION.with_borrow_mut(|session| session.answer(&request, bytes)) {
        Ok(reply) => (format!("{{\"value\":{}}}\n", reply.json), reply.bytes),
        Err(fault) => (format!("{}\n", serde_json::json!({ "fault": fault.message })), Vec::new()),
    };
    BUFFER.set([json.as_bytes(), &bytes].concat());
}

/// Where the reply starts.
#[unsafe(no_mangle)]
pub extern "C" fn reply_address() -> *const u8 {
    BUFFER.with_borrow(Vec::as_ptr)
}

/// The bytes in the reply.
#[unsafe(no_mangle)]
pub extern "C" fn reply_length() -> usize {
    BUFFER.with_borrow(Vec::len)
}
