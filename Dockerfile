FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 TMDL_DATA_DIR=/data
COPY requirements.txt /source/
RUN pip install --no-deps -r /source/requirements.txt
COPY . /source
RUN pip install --no-deps /source && rm -r /source \
    && useradd --system --uid 10001 tmdl && install -d -m 700 -o tmdl /data

USER tmdl
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["tmdl", "serve", "--host", "0.0.0.0"]
