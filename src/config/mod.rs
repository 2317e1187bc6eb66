//! Named settings, shared by the command line, its YAML file and the node.
