# One image runs every service. From the top of the checkout: docker build --file deploy/Dockerfile --tag kaisho .

# The full image has the C compiler that the cores need.
FROM python:3.11-bookworm AS build
ARG KAISHO_COMPILE=1
ENV PATH=/opt/kaisho/bin:$PATH
WORKDIR /app
COPY MANIFEST.in README.md constraints.txt pyproject.toml setup.py ./
COPY scripts/compiling.py scripts/
COPY protos protos
COPY libs libs
COPY services services
COPY tools tools
RUN python -m venv /opt/kaisho
# --constraint would not reach the isolated build, which installs mypyc. The first variable does in an older pip, and
# the second in a newer one.
ENV PIP_CONSTRAINT=/app/constraints.txt PIP_BUILD_CONSTRAINT=/app/constraints.txt
RUN pip install --no-cache-dir --quiet .

FROM python:3.11-slim-bookworm AS runtime
ENV PATH=/opt/kaisho/bin:$PATH PYTHONUNBUFFERED=1
COPY --from=build /opt/kaisho /opt/kaisho
USER 10001:10001
ENTRYPOINT ["kaisho"]

# For Tilt: source that its user may overwrite stands in front of what is installed.
FROM runtime AS live
ENV PYTHONPATH=/app/libs:/app/services:/app/tools
COPY --from=build --chown=10001:10001 /app /app
COPY tilt/rerun.sh /app/
ENTRYPOINT ["sh", "/app/rerun.sh", "kaisho"]

# The last stage is the one built by default.
FROM runtime AS release
