"""Bytes and text: archives, XML, delimited tables, workbooks, safe writes and the limits on size."""
