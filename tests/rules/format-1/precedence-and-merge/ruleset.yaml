format: 1
name: precedence-and-merge
title: A MWOF outranks a MXON, and gives its level to a MXOF
extends: npdr-draft
