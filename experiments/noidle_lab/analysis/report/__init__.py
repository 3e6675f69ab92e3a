"""Tables, and the page that holds everything."""
