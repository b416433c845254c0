// The yardstick for start-up time.
int main() { return 0; }
