import json

import pytest
from django.test import Client
from lab_support import file

from hardpan.web.store.tokens import new_token


class Program:
    def __init__(self, token, project):
        self.base = f"/api/v1/projects/{project.pk}/"
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}

    def call(self, method, path, body=None, key=None):
        if isinstance(body, dict) and "image" in body:
            sent = {"image": file("a.png", body["image"])}
            return Client(enforce_csrf_checks=True).post(path, sent, headers=self.headers)
        return Client(enforce_csrf_checks=True).generic(
            method,
            path if path.startswith("/") else self.base + path,
            body if isinstance(body, str) else "" if body is None else json.dumps(body),
            "application/json",
            headers=self.headers | ({"Idempotency-Key": key} if key else {}),
        )

    def made(self, path, body):
        response = self.call("POST", path, body)
        assert response.status_code == 201, response.content
        return response.json()

    def read(self, path):
        response = self.call("GET", path)
        assert response.status_code == 200, response.content
        return response.json()


@pytest.fixture
def program(project):
    def make(person, *, is_read_only=False):
        token = person and new_token(person.user, "Test", is_read_only=is_read_only)
        return Program(token, project)

    return make


@pytest.fixture
def api(site, program, technician):
    return program(technician)
