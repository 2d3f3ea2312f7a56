"""The pages of a book: listing them, running them, and offering them as notebooks."""
