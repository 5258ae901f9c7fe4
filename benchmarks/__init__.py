"""Speed, memory and accuracy, measured beside the open peers. Run: python -m benchmarks"""
