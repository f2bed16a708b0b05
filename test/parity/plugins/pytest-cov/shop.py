def price(count):
    if count >= 10:
        return count * 9
    return count * 10
