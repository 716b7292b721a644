from django.apps import AppConfig


class LabConfig(AppConfig):
    name = "hardpan.web"
    label = "lab"
    default_auto_field = "django.db.models.BigAutoField"
