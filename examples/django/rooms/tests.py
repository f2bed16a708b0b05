from datetime import date

from django.test import TestCase

from rooms.models import Room


class AvailabilityTests(TestCase):
    @classmethod
    def setUpTestData(cls):
        cls.room = Room.objects.create(name="Attic")

    def test_booked_room_is_not_free(self):
        self.room.bookings.create(arrival=date(2025, 5, 1), departure=date(2025, 5, 4))
        self.assertFalse(self.room.is_free(date(2025, 5, 2), date(2025, 5, 3)))

    def test_room_is_free_on_the_day_of_departure(self):
        self.room.bookings.create(arrival=date(2025, 6, 1), departure=date(2025, 6, 4))
        self.assertTrue(self.room.is_free(date(2025, 6, 4), date(2025, 6, 6)))
