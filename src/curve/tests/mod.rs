mod genus_two;
mod group_law;
