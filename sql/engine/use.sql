use {{ alias | ident }}
