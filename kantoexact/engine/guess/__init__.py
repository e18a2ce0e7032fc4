"""All that only suggests a basis. Nothing here is trusted, and nothing here can change an answer."""
