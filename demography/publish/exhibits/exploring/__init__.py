"""A page's own controls, over results that the package has already computed."""
