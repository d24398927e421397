"""What a course needs beside the labs: exercises, handouts and saved work."""
