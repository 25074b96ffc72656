//! Charts of an array's pattern and layout.
