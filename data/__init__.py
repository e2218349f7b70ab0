"""The files that ship with pathgraph. README.md beside this file gives their sources and licences."""
