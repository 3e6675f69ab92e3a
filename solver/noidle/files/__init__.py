"""Instance files: bytes → text or cells → a format's reader → instances."""
