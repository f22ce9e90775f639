# The lit and unit tests.
