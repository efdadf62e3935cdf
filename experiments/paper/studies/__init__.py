"""The experiments. Each is a function that declares its steps and returns a Section."""
