"""The demapper that takes I and Q apart, for PAS and QAM."""
