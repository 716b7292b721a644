"""Django looks for a backend's `DatabaseWrapper` in a module of this name."""

from typing import Any

from django.db.backends.postgresql import base, operations

from hardpan.web.server.postgresql import key_order


class DatabaseOperations(operations.DatabaseOperations):
    def adapt_json_value(self, value: Any, encoder: Any) -> Any:
        return super().adapt_json_value(key_order.noted(value), encoder)

    def get_db_converters(self, expression: Any) -> list[Any]:
        converters = super().get_db_converters(expression)
        if expression.output_field.get_internal_type() == "JSONField":
            converters.append(key_order.restored)
        return converters


class DatabaseWrapper(base.DatabaseWrapper):
    ops_class = DatabaseOperations
