format: 2
name: close-to-previous
title: A MWOF closes to the acceptance before it
says: >-
  An invented proposal. A MWOF closes to the previous acceptance's profile.
extends: npdr-draft
