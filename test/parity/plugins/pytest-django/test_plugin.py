import pytest
from django.contrib.auth.models import Group


@pytest.mark.django_db
def test_green():
    Group.objects.create(name="staff")
    assert Group.objects.count() == 1


@pytest.mark.django_db
def test_red():
    Group.objects.get(name="staff")  # pause


@pytest.mark.django_db
def test_skipped():
    pytest.skip("not today")
