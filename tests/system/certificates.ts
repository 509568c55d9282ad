import { join } from "node:path";

/** The paths of a certificate and its key, both PEM. */
export interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

/** A certificate authority in a temporary folder, which disposal removes. */
export interface Authority extends Disposable {
  /** The path of its own certificate. */
  readonly ca: string;
  /** Signs the certificate of a server or a cluster node. Default: localhost and 127.0.0.1. */
  server(names?: readonly string[]): Promise<KeyPair>;
  /** Signs a client's certificate, with `name` as its common name. */
  client(name: string): Promise<KeyPair>;
}

/** Makes an authority with openssl. */
export async function createAuthority(): Promise<Authority> {
  const folder = Deno.makeTempDirSync({ prefix: "placard-certificates-" });
  let count = 0;

  async function issue(name: string, extensions: string[], signer?: KeyPair): Promise<KeyPair> {
    const base = join(folder, String(count++));
    const pair = { cert: `${base}.crt`, key: `${base}.key` };
    const { success, stderr } = await new Deno.Command("openssl", {
      args: [
        ...["req", "-x509", "-days", "2", "-subj", `/CN=${name}`, "-out", pair.cert],
        ...["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-noenc", "-keyout", pair.key],
        ...signer ? ["-CA", signer.cert, "-CAkey", signer.key] : [],
        ...extensions.flatMap((extension) => ["-addext", extension]),
      ],
    }).output();
    if (!success) throw new Error(`Cannot make a certificate: ${new TextDecoder().decode(stderr)}`);
    return pair;
  }

  const root = await issue(`Test authority ${crypto.randomUUID()}`, []);
  const leaf = "basicConstraints=critical,CA:FALSE";
  return {
    ca: root.cert,
    server(names = ["localhost", "127.0.0.1"]): Promise<KeyPair> {
      const entries = names.map((name) => `${/^[\d.]+$/.test(name) ? "IP" : "DNS"}:${name}`);
      const extensions = [
        leaf,
        "extendedKeyUsage=serverAuth,clientAuth",
        `subjectAltName=${entries}`,
      ];
      return issue(names[0] ?? "broker", extensions, root);
    },
    client: (name) => issue(name, [leaf, "extendedKeyUsage=clientAuth"], root),
    [Symbol.dispose]: () => Deno.removeSync(folder, { recursive: true }),
  };
}
