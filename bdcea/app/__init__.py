"""The web app. It rests on the public interface and `frontend/`, and does no arithmetic."""
