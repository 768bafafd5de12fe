pub mod examples;
pub mod generate;
pub mod learn;
pub mod report;
pub mod source;
