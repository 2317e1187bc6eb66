//! The pixels that cover a lawn.
