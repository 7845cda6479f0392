"""The one grammar that reads formulas: plain text, Unicode and LaTeX."""
