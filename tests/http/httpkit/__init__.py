"""What the tests of the server and of the command line share."""
