mod shortcuts;
mod table;
mod uniform;
