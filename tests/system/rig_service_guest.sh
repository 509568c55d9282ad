# The life of a board, from install to purge. rig_service_test.ts judges what it leaves in $OUT.
. tests/system/rig/guest.sh
trap 'journalctl --no-pager -n 60 -u "placard*"; tail -n 20 $OUT/messages' ERR
cd /

# keep NAME COMMAND...: saves what a command prints, and then its exit status.
keep() {
  local name=$1 status=0
  shift
  "$@" >"$OUT/$name" 2>&1 || status=$?
  echo $status >"$OUT/$name.status"
}
property() { systemctl show --value -p "$1" placard; }
has() { [[ $(property "$1") == $2 ]]; }
heard() { grep -q "^placard/sign/door/$1 .*$2" "$OUT/messages"; }
answers() { grep '"outcome":"\(shown\|rejected\)"' "$OUT/messages"; }
has_answered() { (($(answers | wc -l) >= $1)); }
is_back() { has NRestarts "$1" && has ActiveState active && has StatusText 'Connected*'; }
login=(-h 127.0.0.1 -u controller -P other)

systemctl log-level info
dpkg -i "$DEB" >"$OUT/install"
keep enabled systemctl is-enabled placard
keep devices stat -c '%n %G %a' /dev/spidev0.0 /dev/gpiochip0 /dev/i2c-1
keep security systemd-analyze security --threshold=25 placard.service placard@side.service

# No panel is set yet.
keep unset-start systemctl start placard
sleep 8
keep unset systemctl show -p ActiveState,ExecMainStatus,NRestarts,StatusText placard
keep unset-errors journalctl -o cat -p err -t placard

# A second panel's unit, on an Inky, with no password file and no broker.
set_rig wiring inky; set_rig gpio_cs 1; set_rig variant 11; set_rig colour 2
printf 'id = "side"\npanel = "inky"\n' >/etc/placard/side.toml
systemctl start placard@side
wait_until 300 sh -c 'systemctl show -p StatusText placard@side | grep -q Blank'
keep side systemctl show -p ActiveState,StatusText placard@side
systemctl stop placard@side
placard store --config /etc/placard/side.toml >"$OUT/store"
rm /etc/placard/side.toml
save_trace side
set_rig wiring waveshare; set_rig gpio_cs 0; set_rig variant 0

# The broker ties a sign's client id to its login, as deploy/mosquitto/ does.
mosquitto_passwd -c -b /tmp/passwd door "$PASSWORD"
mosquitto_passwd -b /tmp/passwd controller other
install -m 644 "$OUT"/server.{crt,key} /tmp/
install -m 644 "$OUT/ca.crt" /etc/placard/
chmod 644 /tmp/passwd
printf '%s\n' 'per_listener_settings true' 'log_dest none' \
  'listener 1883 127.0.0.1' 'password_file /tmp/passwd' \
  'listener 8883 127.0.0.1' 'password_file /tmp/passwd' 'use_username_as_clientid true' \
  'certfile /tmp/server.crt' 'keyfile /tmp/server.key' >/tmp/mosquitto.conf
mosquitto -c /tmp/mosquitto.conf &
wait_until 120 mosquitto_pub --quiet "${login[@]}" -t rig -n
mosquitto_sub "${login[@]}" -v -t 'placard/sign/+/result' -t 'placard/sign/+/online' >"$OUT/messages" &

sed -i -E -e 's/^#(panel = "waveshare-2in9b-v4")/\1/' -e 's/^#(id|username) = .*/\1 = "door"/' \
  -e 's|^#url = .*|url = "mqtts://localhost:8883"|' -e 's/^#on_stop = .*/on_stop = "white"/' \
  -e 's/^#burst = .*/burst = 40/' -e 's/^#(ca_file)/\1/' \
  -e 's|^#source = .*|source = "file"\npath = "/run/celsius"|' /etc/placard/placard.toml
echo 21 >/run/celsius
echo "$PASSWORD" >/etc/placard/mqtt-password
systemctl start placard
# With cold caches, an emulated processor on a busy host can pass the time limit for pictures.
for attempt in 1 2 3; do
  mosquitto_pub "${login[@]}" -q 1 -r -t placard/sign/door/show -f "$OUT/message.json"
  wait_until 400 has_answered $attempt
  [[ $(answers | tail -n 1) == *'took over the limit'* ]] || break
done
save_trace shown
keep process grep -E '^(Uid|CapEff|NoNewPrivs|Seccomp):' "/proc/$(property MainPID)/status"
keep uid id -u placard
keep doctor placard doctor --json
cp "$OUT/messages" "$OUT/messages-until-doctor"

mkdir /run/systemd/system/placard.service.d
printf '[Service]\nWatchdogSec=20\n' >/run/systemd/system/placard.service.d/short.conf
systemctl daemon-reload
kill -9 "$(property MainPID)"
wait_until 400 is_back 1
sleep 25
keep after-kill systemctl show -p NRestarts,StatusText placard
kill -STOP "$(property MainPID)"
wait_until 400 is_back 2
keep after-freeze systemctl show -p NRestarts,StatusText placard
save_trace restarts

rm -r /run/systemd/system/placard.service.d
systemctl daemon-reload
systemctl stop placard
keep stopped systemctl show -p Result,ExecMainStatus placard
save_trace stop

keep card placard doctor --test-card --json
save_trace card
keep strangers find /var/lib/placard /var/cache/placard ! -user placard
keep state find /var/lib/placard -name state.db

systemctl start placard
before=$(property MainPID)
dpkg -i "$DEB" >"$OUT/upgrade"
wait_until 400 has StatusText 'Connected*Showing*'
keep pids echo "$before" "$(property MainPID)"

# A template, with a topic, and a calendar and a feed from a server on loopback.
shows() { mosquitto_sub "${login[@]}" -C 1 -W 20 -N -t placard/sign/door/screen | cmp -s - "$OUT/$1"; }
python3 -m http.server --bind 127.0.0.1 --directory "$OUT" 8080 2>/dev/null &
wait_until 120 bash -c 'exec 2>/dev/null 3<>/dev/tcp/127.0.0.1/8080'
sed -i 's|^\[data\]|&\nallow = ["http://127.0.0.1:8080"]|' /etc/placard/placard.toml
systemctl restart placard
mosquitto_pub "${login[@]}" -q 1 -r -t placard/data/air -m '{"t": 20}'
mosquitto_pub "${login[@]}" -q 1 -r -t placard/sign/door/show -f "$OUT/template.json"
wait_until 400 shows live-20.png
mosquitto_pub "${login[@]}" -q 1 -t placard/data/air -m '{"t": 21}'
wait_until 400 shows live-21.png
save_trace live
keep live-status mosquitto_sub "${login[@]}" -C 1 -W 20 -t placard/sign/door/status

dpkg --purge placard >"$OUT/purge"
keep purged systemctl is-active placard
keep journal journalctl -o cat -u 'placard*'
