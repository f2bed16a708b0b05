from datetime import date

from django.db import models


class Room(models.Model):
    name = models.CharField(max_length=40)

    def is_free(self, arrival: date, departure: date) -> bool:
        return not self.bookings.filter(arrival__lte=departure, departure__gte=arrival).exists()


class Booking(models.Model):
    room = models.ForeignKey(Room, models.CASCADE, related_name="bookings")
    arrival = models.DateField()
    departure = models.DateField()
