"""The mathematics of checking a claim: proofs of identities, and the slips that people make."""
