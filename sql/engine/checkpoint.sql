checkpoint {{ alias | ident if alias else "" }}
