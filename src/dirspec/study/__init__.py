"""What the workflow calls. It needs the extra `study`; the library never imports it."""
