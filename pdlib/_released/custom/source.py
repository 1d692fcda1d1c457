from pdlib._released.identities import released_text
