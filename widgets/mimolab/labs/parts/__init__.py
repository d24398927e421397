"""The few parts that every lab is built from."""
