"""What attitudes alone allow: the tests of a stereonet, for every cell of a DEM."""
