"""Compiled inner loops, one extension module for each folder of cpp/."""
