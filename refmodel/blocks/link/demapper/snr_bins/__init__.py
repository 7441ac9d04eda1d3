"""The demapper's SNR input: a set of tables for each SNR bin, and the scaling within a bin."""
