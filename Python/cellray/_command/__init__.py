"""The command `cellray`. Its flags are public; these modules are not."""
