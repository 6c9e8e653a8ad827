// A host's program that does not use vlbm, and so must get no flag from it.
int main() { return 0; }
