"""The model of Otten, Grönkvist and Dubhashi (2.2), on finite domains."""
