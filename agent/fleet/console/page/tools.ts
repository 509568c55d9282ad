// The dialogs that load after the wall.
export { Composer } from "./composer/composer.tsx";
export { History } from "./shop/history.tsx";
export { Pairing } from "./shop/pairing.tsx";
export { Prices } from "./shop/prices.tsx";
export { Details } from "./sign/details.tsx";
