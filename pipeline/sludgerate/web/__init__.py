"""The local page. Whatever the user chooses there is a plain setting of an experiment."""
