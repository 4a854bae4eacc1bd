mod genus_two;
mod group_law;
mod local_rings;
