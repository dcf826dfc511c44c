"""One method of a scheduling problem on one instance, as one checked row."""
