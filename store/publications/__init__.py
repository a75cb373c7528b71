"""What is, or once was, public: finished XML with its datestamps and sets."""
