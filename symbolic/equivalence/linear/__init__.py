"""The part of that which is linear algebra: sums, products and ciphertexts."""
