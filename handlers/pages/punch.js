"use strict";

const form = document.querySelector("form");
const video = form.querySelector("video");
const button = form.querySelector("button");
const statusLine = document.querySelector("#status");
const texts = form.dataset;
const demands = new Set(texts.demands.split(" "));
const LONGEST_SIDE = 1280;

function show(text, mood = "") {
  statusLine.textContent = text;
  statusLine.className = mood;
}

async function startCamera() {
  if (video.srcObject?.active) return;
  try {
    video.srcObject = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "user" } });
    video.hidden = false;
    await video.play();
  } catch {
    throw new Error(texts.noCamera);
  }
}

async function takePhoto() {
  await startCamera();
  if (video.readyState < video.HAVE_CURRENT_DATA) {
    await new Promise((ready) => video.addEventListener("loadeddata", ready, { once: true }));
  }
  const scale = Math.min(1, LONGEST_SIDE / Math.max(video.videoWidth, video.videoHeight));
  const canvas = document.createElement("canvas");
  canvas.width = video.videoWidth * scale;
  canvas.height = video.videoHeight * scale;
  canvas.getContext("2d").drawImage(video, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL("image/jpeg", 0.85).split(",")[1];
}

async function locate() {
  // maximumAge 0: a position is measured for this punch, never reused.
  const options = { enableHighAccuracy: true, maximumAge: 0, timeout: 20000 };
  try {
    const { coords } = await new Promise((found, failed) =>
      navigator.geolocation.getCurrentPosition(found, failed, options));
    return { latitude: coords.latitude, longitude: coords.longitude, accuracy: coords.accuracy };
  } catch {
    throw new Error(texts.noLocation);
  }
}

async function send(body) {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(location.pathname, { method: "POST", headers, body });
    return await response.json();
  } catch {
    throw new Error(texts.noAnswer);
  }
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  button.disabled = true;
  show(texts.working);
  try {
    const answer = await send(JSON.stringify({
      position: demands.has("location") ? await locate() : null,
      photo: demands.has("photo") ? await takePhoto() : null,
      justification: form.justification.value,
    }));
    show(answer.message, answer.recorded ? "done" : "failed");
    if (answer.final) {
      form.hidden = true;
      video.srcObject?.getTracks().forEach((track) => track.stop());
    }
  } catch (error) {
    show(error.message, "failed");
  }
  button.disabled = false;
});

if (demands.has("justification")) {
  form.querySelector("label").hidden = false;
  form.justification.required = true;
}
if (demands.has("photo")) startCamera().catch((error) => show(error.message, "failed"));
