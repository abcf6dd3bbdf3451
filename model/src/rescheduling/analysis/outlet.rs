//! Where the analyses put their messages.

use std::ops::ControlFlow;

use super::Message;

/// Hands each message to a receiver, until that has had enough. A dense timetable has more messages than memory holds.
pub(super) struct Outlet<'a> {
    receiver: &'a mut dyn FnMut(Message) -> ControlFlow<()>,
    sent: usize,
    flow: ControlFlow<()>,
}

impl<'a> Outlet<'a> {
    pub fn new(receiver: &'a mut dyn FnMut(Message) -> ControlFlow<()>) -> Self {
        Self { receiver, sent: 0, flow: ControlFlow::Continue(()) }
    }

    pub fn push(&mut self, message: Message) {
        if self.flow.is_continue() {
            self.sent += 1;
            self.flow = (self.receiver)(message);
        }
    }

    /// How many messages the receiver has had.
    pub fn sent(&self) -> usize {
        self.sent
    }

    /// Whether the receiver wants more.
    pub fn flow(&self) -> ControlFlow<()> {
        self.flow
    }
}
