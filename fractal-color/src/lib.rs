//! Palettes, colourers, images and their encoders.
